--- Turns a reply to `tablog/derivation` or `tablog/step` into lines with colours and places to jump to.
local M = {}

---@class tablog.Line
---@field text string
---@field colours { group: string, start: integer, stop: integer }[]
---@field location lsp.Location?
---@field opens integer? The row whose tabled answer it shows.

local DEEPEST = 12

vim.api.nvim_set_hl(0, 'TablogReduced', { default = true, link = 'Underlined' })

---@param text string
---@param group string?
---@param location lsp.Location?
---@return tablog.Line
local function line(text, group, location)
  return { text = text, colours = group and { { group = group, start = 0, stop = #text } } or {}, location = location }
end

--- JSON's null may arrive as `vim.NIL`.
---@generic T
---@param value T
---@return T?
local function present(value)
  return value ~= vim.NIL and value or nil
end
M.present = present

--- Marks the reduced part in a row's lines. Wrapping changes only white space, so the other bytes are counted.
---@param lines tablog.Line[]
---@param reduced { before: string, part: string }
local function mark(lines, reduced)
  local first = #reduced.before:gsub(' ', '') + 1
  local last, count = first + #reduced.part:gsub(' ', '') - 1, 0
  for _, each in ipairs(lines) do
    local from, to = each.text:match('│ ().*() │')
    local start, stop
    for at = from or 1, (to or 1) - 1 do
      if each.text:sub(at, at) ~= ' ' then
        count = count + 1
        if first <= count and count <= last then
          start, stop = start or at - 1, at
        end
      end
    end
    if start then
      table.insert(each.colours, { group = 'TablogReduced', start = start, stop = stop })
    end
  end
end

---@param row table
---@return tablog.Line[]
local function row_lines(row)
  local location = present(row.assertion) and present(row.assertion.location)
  local lines = vim.tbl_map(function(text)
    local each = line(text, row.isDeadEnd and 'Comment' or nil, location)
    each.opens = row.rule == 'table' and row.number or nil
    return each
  end, row.lines)
  if present(row.reduced) then
    mark(lines, row.reduced)
  end
  return lines
end

---@param text string
---@return tablog.Line[]
function M.notice(text)
  return { line((text:gsub('%c', ' ')), 'Comment') }
end

---@param page table
---@param is_opened boolean Whether it derives a tabled answer.
---@return tablog.Line[]
function M.page(page, is_opened)
  local lines = { line((';? %s.'):format(page.goal.text), 'Title') }
  local is_paged = page.hasMore or (page.rows[1] and page.rows[1].number > 0)
  local has_table = vim.iter(page.rows):any(function(row)
    return row.rule == 'table'
  end)
  local keys = 'Enter: go to the assertion' .. (has_table and ', or open the tabled answer' or '')
  keys = keys .. (is_opened and ' · Backspace: back' or '') .. ' · s: step · q: close'
  lines[2] = line(keys .. (is_paged and ' · ]] [[: turn the page' or ''), 'Comment')
  vim.list_extend(lines, vim.tbl_map(line, vim.split('\n' .. page.summary .. '\n', '\n')))

  local total = is_paged and present(page.rowCount) and (', %d rows'):format(page.rowCount) or ''
  table.insert(lines, line(page.title .. total, 'Title'))
  for _, row in ipairs(page.rows) do
    vim.list_extend(lines, row_lines(row))
  end

  if #page.proof > 0 then
    vim.list_extend(lines, { line(''), line('Proof, without the dead ends', 'Title') })
  end
  for _, step in ipairs(page.proof) do
    local depth = step.depth > DEEPEST and ('[%d] '):format(step.depth) or ''
    local indent = ('  '):rep(math.min(step.depth, DEEPEST)) .. depth
    local each = line(indent .. step.instance .. '  ' .. step.source, nil, present(step.assertion.location))
    each.colours = { { group = 'Comment', start = #each.text - #step.source, stop = #each.text } }
    table.insert(lines, each)
  end
  if page.proofLeftOut > 0 then
    table.insert(lines, line(('and %d more'):format(page.proofLeftOut), 'Comment'))
  end
  return lines
end

---@param visited table[] Replies to `tablog/step`; the last is the current one.
---@param help string[]
---@return tablog.Line[] lines
---@return integer current The line of the current row.
function M.stop(visited, help)
  local reply = visited[#visited]
  local lines, current = { line((';? %s.'):format(reply.goal), 'Title') }, 1
  local function add(texts, group, location)
    for _, text in ipairs(texts) do
      table.insert(lines, line(text, group, location))
    end
  end
  add(help, 'Comment')
  add({ '' })
  for _, each in ipairs(visited) do
    current = #lines + 1
    add(each.lines, each == reply and 'TablogCurrent' or nil, each.location)
  end
  add({ '' })
  add(reply.news, 'MoreMsg')
  add(reply.details)
  return lines, current
end

return M
