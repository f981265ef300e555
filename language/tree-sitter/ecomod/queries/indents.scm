[
  (system)
  (object)
  (qualities_section)
  (states_section)
  (transitions_section)
  (machine)
  (machine_rules)
  (state_rules)
  (block)
  (declaration)
  (expression_statement)
  (return_statement)
] @indent.begin

; A body of one statement, with no braces.
(if_statement consequence: [(expression_statement) (return_statement)]) @indent.begin
(while_statement body: [(expression_statement) (return_statement)]) @indent.begin
(for_statement body: [(expression_statement) (return_statement)]) @indent.begin
(if_statement consequence: [(expression_statement) (return_statement)] "else" @indent.branch)

(system "{" @indent.branch)
(object "{" @indent.branch)
(machine_rules "{" @indent.branch)
"}" @indent.branch @indent.end
(comment) @indent.auto
