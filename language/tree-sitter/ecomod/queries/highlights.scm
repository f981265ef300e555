; Where two patterns take the same node, the later one wins.

(identifier) @variable
(habitat) @variable.builtin
(number) @number
(boolean) @boolean
(string) @string
(comment) @comment @spell

(builtin_type) @type.builtin
(type_name) @type
(system name: (identifier) @module)
(object name: (identifier) @type.definition)
(parameter name: (identifier) @variable.parameter)

(member_expression name: (identifier) @variable.member)
(qualities_section (declaration (variable name: (identifier) @variable.member)))
(machine name: (identifier) @variable.member)
(machine_rules machine: (identifier) @variable.member)

(machine state: (_) @label)
(state_rules state: (_) @label)
(transition target: (_) @label)

(function name: (identifier) @function)
(action name: (identifier) @function.method)
(call_expression function: (identifier) @function.call)
(call_expression function: (member_expression name: (identifier) @function.method.call))

(call_expression
  function: [
    (identifier) @function.builtin
    (member_expression name: (identifier) @function.builtin)
  ]
  (#any-of? @function.builtin
    "print" "add" "Add" "remove" "Remove" "size" "Size" "next" "updateFSM"))

["onEntry" "onEntrance" "onExit"] @attribute
["Qualities" "States" "Transitions" "goto"] @keyword
"System" @keyword.type
(object "Object" @keyword.type)
"Action" @keyword.function
"return" @keyword.return
["if" "else"] @keyword.conditional
["for" "while"] @keyword.repeat

(_ operator: _ @operator)
"=" @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ":" ";"] @punctuation.delimiter
