" Josh settings: lines of `key = number [unit]`.
if exists('b:current_syntax')
  finish
endif

syntax match jshcDistribution /\v<%(discrete|uniform|normal|binomial|poisson|exponential|lognormal|gamma|beta|from|to|with|%(mean|std|n|p)\s+of)>/
syntax match jshcKey /\v^\s*\zs\k+\ze\s*\=/
syntax match jshcNumber /\v[-+−]?<\d+%(\.\d+)?%([eE][-+]?\d+)?/ nextgroup=jshcUnit skipwhite
syntax match jshcUnit /\v\%|%(%(to|%(std|p)\s+of)>)@!\h\w*[²³]?|"[^"]*"/ contained
syntax match jshcComment /#.*/ contains=@Spell

highlight default link jshcDistribution Keyword
highlight default link jshcKey Identifier
highlight default link jshcNumber Number
highlight default link jshcUnit Type
highlight default link jshcComment Comment

let b:current_syntax = 'jshc'
