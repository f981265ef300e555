[(block) (pairs) (arguments) (attribute_statement)] @indent.begin

; A body of one statement, with no braces.
(if_statement
  consequence: [
    (attribute_statement) (call_statement) (method_statement) (print_statement) (turns_statement)
  ]
  "Else"? @indent.branch) @indent.begin

(while_statement
  body: [
    (attribute_statement) (call_statement) (method_statement) (print_statement) (turns_statement)
  ]) @indent.begin

["}" ")"] @indent.branch
"}" @indent.end
(comment) @indent.auto
