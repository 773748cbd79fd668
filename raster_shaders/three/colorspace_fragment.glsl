// three.js's <colorspace_fragment> chunk, for sRGB output.
gl_FragColor.rgb = mix(1.055 * pow(max(gl_FragColor.rgb, 0.0), vec3(1.0 / 2.4)) - 0.055, 12.92 * gl_FragColor.rgb,
                       lessThanEqual(gl_FragColor.rgb, vec3(0.0031308)));
