" Highlighting for when the tree-sitter parser is not built.
if exists('b:current_syntax')
  finish
endif

" Keywords are contextual, so these are matches, which later ones can override.
syntax match joshKeyword /\v<%(const|alias|import|return|create|sample|map|limit|within|force|external|config|uniform|discrete|of|from|to|with|without|replacement|through|radial|at|as|AS|and|or|xor|toll?erance|latitude|longitude)>/
syntax match joshKeyword /\v<%(mean|std|n|p)\ze\s+of>|<%(with|then)\s+phase>/
syntax match joshKeyword /\v<%(normal|binomial|poisson|exponential|lognormal|gamma|beta)\ze\s+with>/
syntax match joshKeyword /\v<%(%(first|last)\s+%(%(std|p)>)@!\w+|length|unit)\ze\s+of\s+external>/
syntax match joshKeyword /\v<%(not|at\s+%(index|years?|yrs?|time))\ze\s*%(<%(and|or|xor|if|else|as|of|to)>)@!%(<\w|[("{])/
syntax match joshConditional /\v<%(if|elif|else)>/
syntax match joshBoolean /\v<%(true|false|all|pi)>/
syntax match joshScope /\v<%(current|prior|here|meta)>/
syntax match joshFunction /\v<%(%(if|elif|return|and|or|xor|not|else)>)@!\h\w*\ze\(/
syntax match joshMember /\v\.\h\w*/
syntax match joshEvent /\v%(<grid)@4<!\.\zs%(init|start|step|end|remove)\ze\s*%(\=\=@!|:|$)/ contained containedin=joshMember
syntax match joshHead /\v^\s*\zs\h\w*\ze%(%(\.\h\w*)*\s*%(\=\=@!|:)|%(\.\h\w*)*\.%(init|start|step|end|remove)\s*$)/

syntax match joshStanza /\v<%(start|update|replace)\s+%(simulation|patch|organism|agent|disturbance|management|external|unit)>/ nextgroup=joshName skipwhite
syntax match joshStanza /\v<end\s+%(simulation|patch|organism|agent|disturbance|management|external|unit)>/
syntax match joshStanza /\v<%(start|end)\s+%(state|init|phases|spinup|spindown)>/
syntax match joshName /\k\+/ contained

syntax match joshNumber /\v<\d+%(\.\d+)?%([eE][-+]?\d+)?/ nextgroup=joshUnit skipwhite
syntax match joshUnit /\v\%|%(%(and|or|xor|if|else|as|of|to|from|with|radial|through|return|const|end|latitude|longitude|toll?erance|%(std|p)\s+of)>)@!\h\w*%([²³]|>)%(\.|\s*\=\=@!)@!/ contained
syntax region joshString start=/["“]/ end=/["”]\|$/
syntax match joshComment /#.*/ contains=@Spell

highlight default link joshKeyword Keyword
highlight default link joshConditional Conditional
highlight default link joshBoolean Boolean
highlight default link joshScope Special
highlight default link joshFunction Function
highlight default link joshHead Identifier
highlight default link joshEvent PreProc
highlight default link joshStanza Statement
highlight default link joshName Type
highlight default link joshNumber Number
highlight default link joshUnit Type
highlight default link joshString String
highlight default link joshComment Comment

let b:current_syntax = 'josh'
