package summary

import (
	"bytes"
	"errors"
	"html/template"
	"regexp"
)

// pageParts finds the head of one of reduce's pages on either side of its title, and the body.
var pageParts = regexp.MustCompile(`(?s)^(.*?)<title>.*?</title>(.*?)<body[^>]*>(.*)</body>`)

// oncePerPage finds what a page may hold only once: its main element, and the id of a section.
var oncePerPage = regexp.MustCompile(`</?main>|(<section) id="\w+"`)

var joinedPage = template.Must(template.New("").Parse(`{{.BeforeTitle}}<title>{{.Title}}</title>{{.AfterTitle}}<body>
<nav aria-label="Parts of the study"><h1>{{.Title}}</h1><ol>
{{- range $i, $part := .Parts}}<li><a href="#part-{{$i}}">{{.Name}}</a></li>{{end -}}
</ol></nav>
<main>{{range $i, $part := .Parts}}
<article id="part-{{$i}}" style="margin-top: 3rem; padding-top: 2rem; border-top: 3px solid">{{.Body}}</article>{{end}}
</main></body></html>
`))

// joinHTML returns the page of a single part as it is, and else all below a list of contents.
func joinHTML(title string, parts []*part) ([]byte, error) {
	if len(parts) == 1 {
		return parts[0].html, nil
	}
	type section struct {
		Name string
		Body template.HTML
	}
	page := struct {
		BeforeTitle, AfterTitle template.HTML
		Title                   string
		Parts                   []section
	}{Title: title}
	for _, pt := range parts {
		found := pageParts.FindSubmatch(pt.html)
		if found == nil {
			return nil, errors.New("the report of reduce has no title or no body")
		}
		page.BeforeTitle, page.AfterTitle = template.HTML(found[1]), template.HTML(found[2])
		page.Parts = append(page.Parts, section{pt.name(), template.HTML(oncePerPage.ReplaceAll(found[3], []byte("$1")))})
	}
	var joined bytes.Buffer
	err := joinedPage.Execute(&joined, page)
	return joined.Bytes(), err
}
