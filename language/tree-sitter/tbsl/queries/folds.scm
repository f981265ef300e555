[
  (function)
  (relation)
  (if_statement)
  (while_statement)
  (init_statement)
  (comment)
] @fold

(source_file (block) @fold)
(block (block) @fold)
