package autocorrelation

// transformAlongZ stores the half spectra of the voxels with one y. One complex
// transform serves two vectors of real columns, A + iB. From its result S,
// 2·A(m) = S(m) + conj S(−m) and 2i·B(m) = S(m) − conj S(−m).
func (e *Estimator) transformAlongZ(w *worker, y int, labels []uint8, value *[256]float64) {
	nx, ny, nz, n := e.Shape[0], e.Shape[1], e.Shape[2], e.length[2]
	lanes, row, pitch := e.lanes, e.row, nx+cacheLine
	for z := range nz {
		copy(w.labels[z*pitch:], labels[(z*ny+y)*nx:][:nx])
	}
	for x := 0; x < nx; x += row {
		width := min(row, nx-x)
		if x == 0 || width < row {
			clear(w.signal[:n*row])
		}
		for z := range nz {
			signal := w.signal[z*row:][:width]
			for i, label := range w.labels[z*pitch+x:][:width] {
				signal[i] = value[label]
			}
		}
		e.plans[2].Forward(w.spectrum, w.signal, row, &w.work)
		for mode := range e.planes {
			up, down := w.spectrum[e.rowOfZ[mode]*row:][:row], w.spectrum[e.rowOfZ[(n-mode)%n]*row:][:row]
			out := e.plane(mode)[2*(y*e.paddedX+x):][:2*row]
			for re := range lanes {
				im := re + lanes
				out[re], out[im] = up[re]+down[re], up[im]-down[im]
				out[row+re], out[row+im] = up[im]+down[im], down[re]-up[re]
			}
		}
	}
}

// correlatePlane replaces a plane of complex numbers by the cosine transform of
// its power spectrum: real numbers, for the shifts from 0 to the reach along x and y.
func (e *Estimator) correlatePlane(w *worker, plane []float64) {
	row, pitch, n := e.row, 2*e.paddedX, e.length[1]
	strip := func(i int) []float64 { return w.strips[i*e.stripStride:] }
	clear(w.signal[:n*row])
	for i := range e.paddedX / e.lanes {
		e.kernels.CopyRows(w.signal, plane, 1, 0, row, i*row, pitch, e.Shape[1])
		e.plans[1].Forward(strip(i)[:n*row], w.signal, row, &w.work)
	}
	for first := 0; first < n; first += e.lanes {
		e.correlateRows(w, w.strips[first*row:])
	}
	for i := range e.shiftStrips() {
		// Real and imaginary parts are two real spectra. The even part of the result keeps them apart.
		e.plans[1].Backward(w.signal, row, strip(i)[:n*row], &w.work)
		for y := range e.reach[1] + 1 {
			up, down, out := w.signal[y*row:][:row], w.signal[(n-y)%n*row:][:row], plane[y*pitch+i*row:][:row]
			for lane := range out {
				out[lane] = up[lane] + down[lane]
			}
		}
	}
}

// shiftStrips counts the strips that hold the shifts along x, as real numbers.
func (e *Estimator) shiftStrips() int { return e.reach[0]/e.row + 1 }

// correlateRows does for a vector of modes along y, which start the given
// strips, what correlatePlane does along x.
func (e *Estimator) correlateRows(w *worker, strips []float64) {
	lanes, row, n := e.lanes, e.row, e.length[0]
	for _, part := range [2]int{0, lanes} {
		e.kernels.Transpose(w.signal[part:], strips[part:], row, lanes*row, row, e.stripStride, e.paddedX/lanes)
	}
	clear(w.signal[min(e.paddedX, n)*row : n*row])
	e.plans[0].Forward(w.spectrum, w.signal, row, &w.work)
	for mode := range n {
		re, im := w.spectrum[mode*row:][:lanes], w.spectrum[mode*row+lanes:][:lanes]
		for lane := range re {
			re[lane], im[lane] = re[lane]*re[lane]+im[lane]*im[lane], 0
		}
	}
	e.plans[0].Backward(w.signal, row, w.spectrum, &w.work)
	for _, part := range [2]int{0, lanes} { // real parts alone are the cosine transform
		e.kernels.Transpose(strips[part:], w.signal[part*row:], row, e.stripStride, row, row*row, e.shiftStrips())
	}
}
