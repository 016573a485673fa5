--- Neovim puts lenses at the end of the line, beside the answer. So only those of the cursor's line are shown.
local M = {}

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  local lenses, version = {}, nil

  local function show()
    local is_current = vim.api.nvim_get_current_buf() == buffer and vim.lsp.util.buf_versions[buffer] == version
    local line = is_current and vim.fn.mode() == 'n' and vim.fn.line('.') - 1
    local here = vim.tbl_filter(function(lens)
      return lens.range.start.line == line
    end, lenses)
    vim.lsp.codelens.clear(client.id, buffer)
    if #here > 0 then
      vim.lsp.codelens.save(here, buffer, client.id)
      vim.lsp.codelens.display(here, buffer, client.id)
    end
  end

  local function fetch()
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request('textDocument/codeLens', params, function(_, result, context)
      if vim.api.nvim_buf_is_loaded(buffer) then
        lenses, version = result or {}, context.version
        show()
      end
    end, buffer)
  end

  local group = vim.api.nvim_create_augroup('tablog.lenses.' .. buffer, {})
  local changes = { 'CursorMoved', 'ModeChanged', 'TextChanged' }
  vim.api.nvim_create_autocmd(changes, { group = group, buffer = buffer, callback = show })
  vim.api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = buffer,
    callback = function(event)
      if event.data.client_id == client.id then
        vim.lsp.codelens.clear(client.id, buffer)
        vim.api.nvim_clear_autocmds({ group = group })
      end
    end,
  })
  vim.api.nvim_create_autocmd('User', {
    group = group,
    pattern = 'TablogAnswers',
    callback = function(event)
      if event.data.buffer == buffer then
        fetch()
      end
    end,
  })
end

return M
