if vim.g.loaded_ecolsp then
  return
end
vim.g.loaded_ecolsp = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("ecolsp needs Neovim 0.11 or later.", vim.log.levels.WARN)
  return
end

local command = vim.api.nvim_create_user_command

command("EcoRun", function(call)
  require("ecolsp.arguments").run(call.fargs)
end, {
  desc = "Run the model in this buffer",
  nargs = "*",
  complete = function(typed)
    return require("ecolsp.arguments").complete(typed)
  end,
})

command("EcoStop", function()
  require("ecolsp").stop()
end, { desc = "Stop the run", bar = true })

command("EcoDiagram", function()
  require("ecolsp.diagram").show(vim.api.nvim_get_current_buf())
end, { desc = "List the model's states and dependencies", bar = true })

command("EcoWhy", function(call)
  require("ecolsp.why").ask(call.fargs)
end, { desc = "Explain one value of the run", nargs = "+" })

command("EcoNew", function(call)
  require("ecolsp.starter").open(call.fargs[1])
end, { desc = "Begin a file with a starter model", nargs = 1, complete = "file" })

command("EcoBuildParsers", function()
  require("ecolsp.parsers").build()
end, { desc = "Compile the tree-sitter grammars", bar = true })

-- By the time that a model is opened, a plugin manager has put nvim-dap on the path.
vim.api.nvim_create_autocmd("FileType", {
  pattern = { "josh", "ecomod", "tbsl" },
  callback = function()
    require("ecolsp.debugger").register()
  end,
})

require("ecolsp.parsers").load()
vim.lsp.enable("ecolsp")
