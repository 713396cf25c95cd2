// The names of the files that hold level schemes.
export const isAgsName = (name: string): boolean => /\.ags$/i.test(name);
export const isSchemeName = (name: string): boolean => /\.(scheme|ags)$/i.test(name);

/** Like any file of another program, an .ags is never changed. Its changes go into a .scheme beside it. */
export const changeableName = (name: string): string => name.replace(/\.ags$/i, '.scheme');
