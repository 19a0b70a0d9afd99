module.exports = {
  plugins: {
    cssnano: {},
  },
};
