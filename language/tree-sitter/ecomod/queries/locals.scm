[(source_file) (object) (action) (function) (block) (for_statement)] @local.scope

(variable name: (identifier) @local.definition)
(parameter name: (identifier) @local.definition)
(machine name: (identifier) @local.definition)

(_expression/identifier) @local.reference
