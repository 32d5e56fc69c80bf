import { PACKAGE_NAME } from "./manifest.js";

// ESLint tells what a config says of one file, but not whether it uses a plugin for any. The command needs to know.
const LOADED = Symbol.for(PACKAGE_NAME);

export const notePluginLoaded = (): void => void Reflect.set(globalThis, LOADED, true);

export const isPluginLoaded = (): boolean => LOADED in globalThis;
