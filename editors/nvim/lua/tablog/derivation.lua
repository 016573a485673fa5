--- A buffer with the derivation of a goal, which follows the edits. Its text is laid out in `layout.lua`.
local layout = require('tablog.layout')
local stepping = require('tablog.stepping')

local M = {}

local PAGE_SIZE = 100
local marks = vim.api.nvim_create_namespace('tablog.derivation')

---@class tablog.View
---@field buffer integer
---@field source integer The buffer with the goal.
---@field mark integer An extmark in the goal.
---@field first_row integer
---@field opened integer[] The rows whose tabled answers are opened.
---@field stepping tablog.Stepping?
---@field has_more boolean
---@field lines tablog.Line[]
---@field request integer Only the reply to the newest is shown.

---@type tablog.View?
local view

---@param source integer
---@return vim.lsp.Client?
local function client_of(source)
  return vim.lsp.get_clients({ name = 'tablog', bufnr = source })[1]
end

---@param shown tablog.View
---@param lines tablog.Line[]
local function draw(shown, lines)
  shown.lines = lines
  vim.bo[shown.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(shown.buffer, 0, -1, false, vim.tbl_map(function(line)
    return line.text
  end, lines))
  vim.bo[shown.buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(shown.buffer, marks, 0, -1)
  for index, line in ipairs(lines) do
    for _, colour in ipairs(line.colours) do
      local options = { end_col = colour.stop, hl_group = colour.group }
      vim.api.nvim_buf_set_extmark(shown.buffer, marks, index - 1, colour.start, options)
    end
  end
end

---@param shown tablog.View
---@param client vim.lsp.Client
---@param params table
local function step(shown, client, params)
  local state = shown.stepping
  client:request('tablog/step', params, function(err, reply)
    local window = vim.fn.bufwinid(shown.buffer)
    if not state or state ~= shown.stepping or window == -1 then
      return
    elseif not reply then
      return draw(shown, layout.notice(err and err.message or 'Nothing is being stepped. Backspace goes back.'))
    end
    local lines, current = stepping.show(state, reply)
    draw(shown, lines)
    vim.api.nvim_win_set_cursor(window, { current, 0 })
  end, shown.source)
end

---@param shown tablog.View
---@param command string? For the stepper.
local function update(shown, command)
  local client, window = client_of(shown.source), vim.fn.bufwinid(shown.buffer)
  if window == -1 then
    return
  end
  local is_loaded = vim.api.nvim_buf_is_loaded(shown.source)
  local place = is_loaded and vim.api.nvim_buf_get_extmark_by_id(shown.source, marks, shown.mark, {})
  local row, column = unpack(place or {})
  if not (client and row) then
    return draw(shown, layout.notice('The file of this goal is closed, or its server has stopped.'))
  end
  local line = vim.api.nvim_buf_get_lines(shown.source, row, row + 1, false)[1] or ''
  local params = {
    textDocument = vim.lsp.util.make_text_document_params(shown.source),
    position = { line = row, character = vim.str_utfindex(line, client.offset_encoding, column, false) },
    width = vim.api.nvim_win_get_width(window) - 1,
  }
  shown.request = shown.request + 1
  if shown.stepping then
    params.command = command
    return step(shown, client, params)
  end
  params.firstRow, params.opened, params.pageSize = shown.first_row, shown.opened, PAGE_SIZE
  local request = shown.request
  client:request('tablog/derivation', params, function(err, page)
    if request ~= shown.request or not vim.api.nvim_buf_is_valid(shown.buffer) then
      return
    elseif not page then
      return draw(shown, layout.notice(err and err.message or 'There is no goal here, or it has an error.'))
    elseif #page.rows == 0 and shown.first_row > 0 then
      shown.first_row = 0
      return update(shown)
    elseif #page.rows == 0 and #shown.opened > 0 then
      table.remove(shown.opened)
      return update(shown)
    end
    shown.has_more = page.hasMore
    draw(shown, layout.page(page, #shown.opened > 0))
  end, shown.source)
end

local function jump()
  local location = view and (view.lines[vim.fn.line('.')] or {}).location
  local client = view and client_of(view.source)
  local opens = view and (view.lines[vim.fn.line('.')] or {}).opens
  if view and opens then
    table.insert(view.opened, opens)
    view.first_row = 0
    update(view)
  elseif view and location and client then
    if vim.fn.win_gotoid(vim.fn.bufwinid(view.source)) == 0 then
      vim.cmd('aboveleft split')
    end
    vim.lsp.util.show_document(location, client.offset_encoding, { focus = true })
  end
end

local function step_forward()
  local shown = view
  if shown and shown.stepping then
    update(shown, 'step ' .. vim.v.count1)
  elseif shown then
    shown.stepping = stepping.start(shown.buffer, function(command)
      update(shown, command)
    end)
    update(shown, 'row 0')
  end
end

local function stop_stepping()
  if view and view.stepping then
    stepping.stop(view.stepping, view.buffer)
    view.stepping = nil
  end
end

local function back()
  if view and view.stepping then
    update(view, 'quit')
    stop_stepping()
    update(view)
  elseif view and table.remove(view.opened) then
    view.first_row = 0
    update(view)
  end
end

---@param direction 1|-1
---@return function
local function turn(direction)
  return function()
    if view and (direction == 1 and view.has_more or direction == -1 and view.first_row > 0) then
      view.first_row = view.first_row + direction * PAGE_SIZE
      update(view)
    end
  end
end

--- Opens a window for it, and goes there.
---@return integer buffer
local function create()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'tablog://derivation')
  vim.bo[buffer].bufhidden = 'wipe'
  local window = vim.api.nvim_open_win(buffer, true, { split = vim.o.columns >= 160 and 'right' or 'below', win = -1 })
  for option, value in pairs({ number = false, relativenumber = false, signcolumn = 'no', wrap = false }) do
    vim.wo[window][0][option] = value
  end
  vim.bo[buffer].filetype = 'tablog-derivation'
  vim.keymap.set('n', '<CR>', jump, { buffer = buffer, desc = 'Go to the assertion, or open the tabled answer' })
  vim.keymap.set('n', '<BS>', back, { buffer = buffer, desc = 'Back from stepping or a tabled answer' })
  vim.keymap.set('n', 's', step_forward, { buffer = buffer, desc = 'Start stepping, or take a step' })
  vim.keymap.set('n', ']]', turn(1), { buffer = buffer, desc = 'Next page' })
  vim.keymap.set('n', '[[', turn(-1), { buffer = buffer, desc = 'Previous page' })
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, desc = 'Close' })

  local function refresh()
    if view and vim.api.nvim_buf_is_valid(view.buffer) then
      update(view)
    end
  end
  local group = vim.api.nvim_create_augroup('tablog.derivation', {})
  vim.api.nvim_create_autocmd('User', { group = group, pattern = 'TablogAnswers', callback = refresh })
  vim.api.nvim_create_autocmd({ 'WinResized', 'BufUnload' }, { group = group, callback = vim.schedule_wrap(refresh) })
  vim.api.nvim_create_autocmd('BufWipeout', { group = group, buffer = buffer, callback = stop_stepping })
  return buffer
end

--- For the goal that starts on a line of a buffer, or else the one under the cursor.
---@param source integer?
---@param line_number integer?
function M.open(source, line_number)
  source = source or vim.api.nvim_get_current_buf()
  if not client_of(source) then
    return vim.notify('TABLOG: the server is not running for this buffer.', vim.log.levels.WARN)
  end
  local row = (line_number or vim.fn.line('.')) - 1
  local line = vim.api.nvim_buf_get_lines(source, row, row + 1, false)[1] or ''
  local start = line:find(';?', 1, true) or line:lower():find('%f[%a]goal%s') or line:find('%S') or 1
  local mark = vim.api.nvim_buf_set_extmark(source, marks, row, start - 1, { id = 1, strict = false })

  local is_open = view and vim.api.nvim_buf_is_valid(view.buffer) and vim.fn.bufwinid(view.buffer) ~= -1
  if view and not is_open and vim.api.nvim_buf_is_valid(view.buffer) then
    vim.api.nvim_buf_delete(view.buffer, {})
  end
  if view then
    view.request = view.request + 1
    stop_stepping()
  end
  local buffer = is_open and view.buffer or create()
  view = {
    buffer = buffer,
    source = source,
    mark = mark,
    first_row = 0,
    opened = {},
    has_more = false,
    lines = {},
    request = 0,
  }
  update(view)
end

return M
