package engine

// Display is how the runs are looked at.
type Display struct {
	// Upper is the view in the place of the maps, and Lower the one under it. The zero View is the default.
	Upper, Lower View
	PreferLower  bool // where only one of them is shown
	Alone        bool // whether that one fills the room, even where both would fit

	Cursor Entry
	// Placed is whether somebody has put the cursor where it is. Until then it is hidden, and kept on a strong path.
	Placed  bool
	Users   Users
	Zoom    int
	Range   int    // dB between the ends of the colour scale
	Partner int    // the row, from 1, that the ellipses pair with the cursor's; 0 for the most correlated
	Focus   string // a part of the screen that is pointed at: one of Parts, or a parameter's key
	Number  string // the first to be drawn of the algorithms' own numbers

	Near    bool // whether curves show only the iterations near the step, and not the whole run
	Plateau bool // whether their vertical axes hold only the values after the first third of the run
	Lines   bool // whether they are drawn in lines, even where the terminal has finer dots
}

// View is what the engine knows of a row in the screen's table of views.
type View struct {
	Name  string
	Needs Needs
}

// Needs is a set of the numbers that are computed only while a view shows them.
type Needs uint8

// The numbers that a view may need.
const (
	NeedsDivergences Needs = 1 << iota // Run.Divergences
	NeedsHistory                       // Frame.History
	NeedsPair                          // Frame.Pair
)

// Users says whose channels the maps show.
type Users uint8

// The choices of users.
const (
	AutoUser Users = iota // the first, or one for whom the active run fails
	OneUser
	AllUsers
)

// Parts are what a lesson can point at, besides a parameter.
var Parts = []string{"none", "truth", "pane1", "pane2", "pane3", "pane4", "picture", "panel", "left", "right"}

// Place puts the cursor on an entry.
func (d *Display) Place(e Entry) { d.Cursor, d.Placed = e, true }
