// What the panels show of a paused thread: the call stack, and each frame's variables and expressions.
import type { Debugger } from 'node:inspector';
import { LOOP_VALUES, notebookName, VALUE_READER, isOurName } from '../../names.js';
import { EVALUATION_MS, type Inspector } from './inspector.js';
import type { Variable } from './value-reader.js';
import type { Scripts } from './scripts.js';

type Frame = Debugger.CallFrame;

/** The user's frames, innermost first. An id is the place in the whole stack, counted from 1. */
export function stackOf(frames: Frame[], scripts: Scripts): object[] {
  return frames.flatMap((frame, i) => {
    const place = scripts.placeOf(frame.location);
    if (!place) return [];
    const { script, line, column } = place;
    const name = scripts.isCell(frame) ? '(cell)' : notebookName(frame.functionName) || '(anonymous)';
    return { id: i + 1, name, line, column, source: { name: script.name, path: script.path } };
  });
}

/** The names that a frame sees, other than globals, as the emitted code has them. */
export async function localNames(inspector: Inspector, frame: Frame): Promise<string[]> {
  const scopes = frame.scopeChain.filter(({ type }) => type !== 'global' && type !== 'script');
  const keys = 'function () { return Object.keys(this); }';
  const names = await Promise.all(scopes.map(({ object }) => inspector.callOn<string[]>(object.objectId, keys)));
  return [...new Set([...names.flat(), ...(frame.this.objectId ? ['this'] : [])])].filter((name) => !isOurName(name));
}

/** Reads each by its name, since V8's own lists are copies that an assignment in the console does not change. */
export async function localsOf(inspector: Inspector, frame: Frame): Promise<Variable[]> {
  const entries = (await localNames(inspector, frame)).map((name) => `[${JSON.stringify(name)}, () => ${name}]`);
  return inspector.callReader(`named([${entries.join()}])`, frame.callFrameId);
}

/** Evaluates TypeScript in a frame, or else among the globals. An error is a result: JupyterLab shows no failure's text. */
export async function evaluate(inspector: Inspector, typed: string, frame?: Frame): Promise<object> {
  const failure = (result: string): object => ({ result, variablesReference: 0 });
  const locals = frame ? await localNames(inspector, frame) : [];
  const visible = [...locals, ...(await inspector.callReader<string[]>('globalNames()'))];
  const renamed = visible.filter((name) => name !== notebookName(name)).map(notebookName);
  // The language thread is reached through the main thread, which is paused, so this one loads a compiler of its own.
  const { emitExpression } = await import('../language/emit.js');
  const emitted = emitExpression(typed, new Set(renamed.filter((name) => !locals.includes(name))));
  if ('problem' in emitted) return failure(`SyntaxError: ${emitted.problem}`);

  const evaluated = await inspector.evaluate(emitted.code, frame?.callFrameId).catch((error) => {
    if (!/terminated/i.test(error.message)) throw error;
  });
  if (!evaluated) return failure(`Stopped after ${EVALUATION_MS / 1000} seconds. Run long work in a cell.`);
  // A top-level loop works on copies of the globals, and keeps only the values in its object of loop values.
  const copyBack = `for (const $thalwegName in ${LOOP_VALUES}) ${LOOP_VALUES}[$thalwegName] = eval($thalwegName);`;
  if (frame) await inspector.evaluate(`if (typeof ${LOOP_VALUES} === 'object') ${copyBack}`, frame.callFrameId);

  const { objectId, value, unserializableValue, description } = evaluated.result;
  if (evaluated.exceptionDetails) return failure((description ?? String(value)).split(/\n\s+at /)[0]);
  if (objectId) return inspector.callOn(objectId, `function () { 'use strict'; return ${VALUE_READER}.result(this); }`);
  return inspector.callReader(`result(${unserializableValue ?? JSON.stringify(value)})`);
}
