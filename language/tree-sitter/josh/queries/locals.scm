; Attributes are left to the language server: other stanzas and files add to them.

[(source_file) (body)] @local.scope

(const_statement name: (identifier) @local.definition)
(config_import name: (identifier) @local.definition)

(_expression/identifier) @local.reference
