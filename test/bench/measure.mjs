// Runs one workload, given as [module, function, ...arguments], and prints its figures as the last line.
const [module, name, ...args] = JSON.parse(process.argv[2]);
const workloads = await import(`./${module}.mjs`);
console.log(JSON.stringify(await workloads[name](...args)));
