export default {
  entry: { index: 'src/index.ts', engine: 'src/engine.ts', kit: 'src/kit.ts' },
  format: ['esm', 'cjs'],
  dts: true,
  outputOptions: { exports: 'named' },
}
