export interface Options<MapName extends string = string> {
  /** The maps to filter. The default is the colour and emissive maps, but for those that filtering could harm. */
  maps?: readonly MapName[];
  /** How to enlarge. The default is `"linear"`. Nearest textures are filtered only if this is given. */
  magnify?: "linear" | "cubic" | "pixel";
  /** The one cell of an atlas to read, as `[u0, v0, u1, v1]`. The default follows each texture's transform. */
  region?: readonly [number, number, number, number];
  /** The filter's width in pixels, from 0.1 to 4. The default is 0.5; more is softer, with less shimmer. */
  sigma?: number;
  /** Whether to weight the colour map by its alpha. The default follows the material and the texture. */
  straightAlpha?: boolean;
}

/** What became of one map, or of a whole material that cannot be upgraded. */
export interface Finding<Material, MapName extends string> {
  material: Material;
  /** Null for a whole material. */
  map: MapName | null;
  filtered: boolean;
  /** Why it is not filtered. */
  reason?: string;
}
