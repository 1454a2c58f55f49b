// Package arrowio reads and writes Arrow IPC files on pipes, and safely.
//
// The Arrow library encodes and decodes schemas and batches. This package does
// the framing around them, where the library needs to seek, leaves out the
// end-of-stream marker and the metadata of batches, takes a cut stream for a
// whole one, and allocates whatever length it reads.
package arrowio

// Magic starts and ends an Arrow file.
const Magic = "ARROW1"

const (
	continuation = "\xff\xff\xff\xff" // starts each message of a stream
	alignment    = 8
	blockSize    = 24 // of a footer's entry: offset, length of metadata, length of body
)

// Slots of the flatbuffer tables in Arrow's Message.fbs, Schema.fbs and File.fbs.
const (
	messageVersion, messageHeaderType, messageHeader, messageBodyLength, messageMetadata = 0, 1, 2, 3, 4

	schemaFields, schemaMetadata                                   = 1, 2
	fieldName, fieldKind, fieldType, fieldChildren, fieldMetadata  = 0, 2, 3, 5, 6
	typeVector                                                     = 1 // a timestamp's time zone, or a union's type ids
	entryKey, entryValue                                           = 0, 1
	footerVersion, footerSchema, footerDictionaries, footerBatches = 0, 1, 2, 3
)

// The kinds of field whose type holds a vector.
const timestampKind, unionKind = 10, 14
