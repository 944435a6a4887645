// A command is run and never imported, so it needs neither a CommonJS build nor declarations.
export default { entry: 'src/index.ts', format: 'esm', dts: false }
