package arrayfile

// Octave (seen in 7.3) departs from the format in two ways.

// isOctaveSparseLogical recognises a sparse logical matrix filed under the
// dense uint8 class: its first element holds 32-bit row indices, not bytes.
func isOctaveSparseLogical(h matHeader, first matElement) bool {
	return h.logical && h.class == mxUint8 && first.kind == miInt32
}

const octaveTextExcess = 4

// noteOverstatedText detects a char matrix of three or four bytes. Octave packs
// it in a small element but counts four bytes more, in the size of the array
// and of everything that contains it.
func (m *matReader) noteOverstatedText(h matHeader) error {
	if h.class != mxChar || h.end-m.pos != matTagBytes+octaveTextExcess {
		return nil
	}
	text, err := m.element(h.end)
	if err == nil && text.next == h.end-octaveTextExcess {
		m.overstated += octaveTextExcess
	}
	return err
}

// mayBeOverstatedBy reports whether such text could explain why a variable ends
// excess bytes past the end of the file. Only reading the variable settles it.
func (e matElement) mayBeOverstatedBy(excess int64) bool {
	return e.kind == miMatrix && excess%octaveTextExcess == 0 && excess <= octaveTextExcess*maxItems
}

// shortenedBy corrects an element whose declared size includes excess bytes.
func (e matElement) shortenedBy(excess int64) matElement {
	if excess > 0 {
		e.size -= excess
		e.end -= excess
		e.next = e.end
	}
	return e
}
