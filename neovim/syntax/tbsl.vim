" Highlighting for when the tree-sitter parser is not built.
if exists('b:current_syntax')
  finish
endif

syntax keyword tbslKeyword Init List Func Relation Turns
syntax keyword tbslConditional If then Else
syntax keyword tbslRepeat While

syntax match tbslFunction /\v%(<Init\s+)@<!<\h\w*\ze\s*\(/
syntax match tbslAttribute /\v%(-\>\s*)@<=\h\w*/
syntax match tbslNumber /\v<\d+%(\.\d+)?/
syntax region tbslString start=/["“]/ end=/["”]\|$/
syntax region tbslComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync ccomment tbslComment minlines=100

highlight default link tbslKeyword Keyword
highlight default link tbslConditional Conditional
highlight default link tbslRepeat Repeat
highlight default link tbslFunction Function
highlight default link tbslAttribute Identifier
highlight default link tbslNumber Number
highlight default link tbslString String
highlight default link tbslComment Comment

let b:current_syntax = 'tbsl'
