/** Escapes text for use in a file name on any system. The result has no path separator, and different texts stay different. */
export function fileName(name: string): string {
  return name.replace(
    /[\p{Cc}"%*/:<>?\\|]|^\./gu,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}
