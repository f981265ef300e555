local server = require("ecolsp.server")

---@type vim.lsp.Config
return {
  cmd = { server.executable(), "serve" },
  filetypes = { "josh", "jshc", "ecomod", "tbsl" },
  root_dir = function(buffer, start_in)
    local root = server.root(buffer)
    if root then
      start_in(root)
    end
  end,
  -- Neovim would confirm a rename file by file, so that half of one could be made.
  capabilities = { textDocument = { rename = { honorsChangeAnnotations = false } } },
  handlers = {
    ["ecolsp/output"] = function(_, output)
      require("ecolsp.run").print(output)
    end,
  },
  -- Code lenses. Sent straight to the server, their answers would be shown nowhere.
  commands = {
    ["ecolsp.run"] = function(lens)
      local target = lens.arguments[1]
      require("ecolsp.run").start(vim.uri_to_bufnr(target.uri), { simulation = target.simulation })
    end,
    ["ecolsp.diagrams"] = function(lens)
      local target = lens.arguments[1]
      require("ecolsp.diagram").show(vim.uri_to_bufnr(target.uri), target.title)
    end,
  },
}
