export default {
  entry: { index: 'src/index.ts' },
  format: ['esm', 'cjs'],
  dts: true,
  outputOptions: { exports: 'named' },
}
