[(source_file) (function) (block)] @local.scope

(init_statement name: (identifier) @local.definition)
(list_statement name: (identifier) @local.definition)
(function (parameters (identifier) @local.definition))

(_expression/identifier) @local.reference
(method_statement list: (identifier) @local.reference)
; A relation's brackets name variables that exist already.
(relation (parameters (identifier) @local.reference))
