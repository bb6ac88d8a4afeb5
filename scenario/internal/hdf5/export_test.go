package hdf5

// Lookup3 lets a test forge metadata that passes its checksum.
var Lookup3 = lookup3
