local function at(level)
  ---@param message string
  return function(message)
    vim.notify("ecolsp: " .. message, level)
  end
end

-- Nothing is an error: inside a command, Neovim would show that with a stack trace.
return { info = at(vim.log.levels.INFO), warn = at(vim.log.levels.WARN) }
