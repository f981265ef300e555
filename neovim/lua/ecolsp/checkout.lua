-- The clone that this plugin lies in, even when a symbolic link put it on the runtime path.

local this_file = debug.getinfo(1, "S").source:sub(2)

return vim.fs.normalize(
  vim.fn.fnamemodify(vim.uv.fs_realpath(this_file) or this_file, ":p:h:h:h:h")
)
