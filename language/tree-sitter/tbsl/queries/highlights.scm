; Where two patterns take the same node, the later one wins.

(identifier) @variable
(turns) @variable.builtin
(number) @number
(string) @string
(comment) @comment @spell

(pair name: (string) @variable.member)
(attribute_expression name: (identifier) @variable.member)

(function name: (identifier) @function)
(function (parameters (identifier) @variable.parameter))
(relation name: (identifier) @function)
(call_statement function: (identifier) @function.call)
(method_statement method: (identifier) @function.method.call)
["Attribute" "Print"] @function.builtin

["Init" "List"] @keyword.type
["Func" "Relation"] @keyword.function
(turns_statement "Turns" @keyword)
["If" "then" "Else"] @keyword.conditional
"While" @keyword.repeat

["|" "&" "==" "!=" "<" "<=" ">" ">=" "+" "-" "*" "/"] @operator
["(" ")" "{" "}"] @punctuation.bracket
["." "," ";" "->"] @punctuation.delimiter
