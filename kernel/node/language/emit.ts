// The compiler, for a thread that cannot ask the language thread.
import './host.js';

export { emitExpression, emitUncheckedFile } from '../../cells/language/emit.js';
