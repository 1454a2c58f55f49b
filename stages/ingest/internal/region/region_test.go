package region

import "testing"

func FuzzCrop(f *testing.F) {
	for _, seed := range []string{"0:3,1:2", ":,:,2:", "3:3,0:1", "-1:2,0:1", "0:99,0:1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		shape := []int{3, 5, 7}
		crop, err := ParseCrop(text)
		if err != nil {
			return
		}
		box, err := crop.Within(shape)
		if err != nil {
			return
		}
		for a, length := range shape {
			if box.Min[a] < 0 || box.Min[a] >= box.Max[a] || box.Max[a] > length {
				t.Fatalf("%q gives %v", text, box)
			}
		}
		again, _ := ParseCrop(box.Ranges(3))
		if same, err := again.Within(shape); err != nil || same != box {
			t.Fatalf("%v is spelt %q, which gives %v", box, box.Ranges(3), same)
		}
	})
}
