package workbench

import tea "charm.land/bubbletea/v2"

var keypadSigns = map[rune]rune{
	tea.KeyKpPlus: '+', tea.KeyKpMinus: '-', tea.KeyKpMultiply: '*', tea.KeyKpDivide: '/',
	tea.KeyKpDecimal: '.', tea.KeyKpComma: ',', tea.KeyKpSep: ',', tea.KeyKpEqual: '=',
}

// fromKeypad returns a key of the keypad as its twin on the main keyboard. In application mode
// (tput smkx) those keys come without their text, and tmux sends the keypad's Enter as a line feed.
func fromKeypad(key tea.KeyPressMsg) tea.KeyPressMsg {
	character := keypadSigns[key.Code]
	if key.Code >= tea.KeyKp0 && key.Code <= tea.KeyKp9 {
		character = '0' + key.Code - tea.KeyKp0
	}
	switch {
	case key.Code == tea.KeyKpEnter || key.String() == "ctrl+j":
		return tea.KeyPressMsg{Code: tea.KeyEnter}
	case character != 0 && key.Mod&(tea.ModCtrl|tea.ModAlt) == 0:
		return tea.KeyPressMsg{Code: character, Text: string(character)}
	}
	return key
}
