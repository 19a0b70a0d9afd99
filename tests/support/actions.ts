// Short ways to write the parts of a manifest.
export const prompt = (name, more = {}) => ({ name, type: 'input', message: `${name}?`, ...more });
export const password = (name, more = {}) => prompt(name, { type: 'password', ...more });
export const template = (source, target = source, more = {}) => ({ type: 'template', source, target, ...more });
export const append = (target, content, more = {}) => ({ type: 'append', target, content, ...more });
export const env = (key, value) => ({ type: 'env', key, value });
export const command = (line, more = {}) => ({ type: 'command', command: line, ...more });
export const call = (generator, answers?) => ({ type: 'xo-call', generator, answers });
