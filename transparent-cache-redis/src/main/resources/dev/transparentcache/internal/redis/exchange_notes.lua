-- Replaces one node's note, and drops those of nodes that have gone.
-- KEYS[1]: the hash of notes.
-- ARGV: the node, its note or nothing, 1 to read the others.
-- Returns the time in ms, then each other node and its note.
local key, kept_ms = KEYS[1], 10000
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

if redis.call('TYPE', key).ok ~= 'hash' then
  redis.call('UNLINK', key)
end
if ARGV[2] ~= '' then
  redis.call('HSET', key, ARGV[1], string.format('%.0f ', now) .. ARGV[2])
  redis.call('PEXPIRE', key, kept_ms)
end

local reply = {now}
local notes = ARGV[3] == '1' and redis.call('HGETALL', key) or {}
for i = 1, #notes, 2 do
  local posted, note = string.match(notes[i + 1], '^(%d+) (.*)$')
  if not posted or now - posted > kept_ms then
    redis.call('HDEL', key, notes[i])
  elseif notes[i] ~= ARGV[1] then
    reply[#reply + 1] = notes[i]
    reply[#reply + 1] = note
  end
end
return reply
