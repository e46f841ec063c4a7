import type { Content } from './messages.js';

const kindOf = (value: unknown): string => (Array.isArray(value) ? 'list' : typeof value);

const CURSOR = { code: 'string', cursor_pos: 'number' };
const COMM = { comm_id: 'string', target_name: 'string', data: 'object' };

/** The fields that we read from each type of message. Any may be left out or null. */
const FIELDS = new Map<string, Record<string, string>>([
  ['execute_request', { code: 'string', user_expressions: 'object' }],
  ['complete_request', CURSOR],
  ['inspect_request', CURSOR],
  ['is_complete_request', { code: 'string' }],
  ['history_request', { hist_access_type: 'string', pattern: 'string' }],
  ['comm_info_request', { target_name: 'string' }],
  ['comm_open', COMM],
  ['comm_msg', COMM],
  ['comm_close', COMM],
  ['input_reply', { value: 'string' }],
]);

/** Says which field of a message is of the wrong type, if any. */
export function findFieldError(type: string, content: Content): string | undefined {
  for (const [name, wanted] of Object.entries(FIELDS.get(type) ?? {})) {
    const value = content[name];
    if (value === undefined || value === null || kindOf(value) === wanted) continue;
    return `In ${type}, ${name} must be of type ${wanted}, not ${kindOf(value)}.`;
  }
  return undefined;
}
