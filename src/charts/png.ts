import { createRequire } from 'node:module';

/** Twice the SVG's size, to stay sharp on dense screens. The font comes with the package, as servers often have none. */
export async function svgToPng(svg: string): Promise<Buffer> {
  const { Resvg } = await import('@resvg/resvg-js');
  const { resolve } = createRequire(import.meta.url);
  const fontFiles = ['400Regular', '700Bold'].map((face) =>
    resolve(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`),
  );
  // Looking through the system's fonts is slow, and only other scripts need them.
  const loadSystemFonts = /[^\s\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Common}]/u.test(svg);
  const font = { fontFiles, loadSystemFonts, defaultFontFamily: 'Arimo' };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: 2 } }).render().asPng();
}
