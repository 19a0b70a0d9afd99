module.exports = {
  plugins: {
    '@tailwindcss/postcss': {},
    cssnano: {},
  },
};
