" Highlighting for when the tree-sitter parser is not built.
if exists('b:current_syntax')
  finish
endif

syntax keyword ecomodKeyword System Qualities States Transitions Action return
syntax keyword ecomodKeyword goto nextgroup=ecomodTarget skipwhite
syntax keyword ecomodConditional if else
syntax keyword ecomodRepeat for while
syntax keyword ecomodType int float string bool void Object
syntax keyword ecomodBoolean true false
syntax keyword ecomodHabitat Habitat
syntax keyword ecomodHook onEntry onEntrance onExit

syntax match ecomodFunction /\v<\h\w*\ze\s*\(/
syntax match ecomodState /\v<\h\w*\ze\s*:/
syntax match ecomodTarget /\h\w*/ contained
syntax match ecomodNumber /\v<\d+%(\.\d+)?/
syntax region ecomodString start=/["“]/ skip=/\\./ end=/["”]\|$/ contains=ecomodEscape
syntax match ecomodEscape /\\["\\nt]/ contained
syntax match ecomodComment +//.*+ contains=@Spell

highlight default link ecomodKeyword Keyword
highlight default link ecomodConditional Conditional
highlight default link ecomodRepeat Repeat
highlight default link ecomodType Type
highlight default link ecomodBoolean Boolean
highlight default link ecomodHabitat Special
highlight default link ecomodHook PreProc
highlight default link ecomodFunction Function
highlight default link ecomodState Label
highlight default link ecomodTarget Label
highlight default link ecomodNumber Number
highlight default link ecomodString String
highlight default link ecomodEscape SpecialChar
highlight default link ecomodComment Comment

let b:current_syntax = 'ecomod'
