// Package pipelines holds the ways to run the stages together, and the tests that use them together.
package pipelines
