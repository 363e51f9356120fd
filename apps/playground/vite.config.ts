import { VitePWA } from 'vite-plugin-pwa';
import { siteConfig } from '../shared/site.ts';

export default siteConfig(
  '',
  VitePWA({
    injectRegister: 'script-defer',
    manifest: false,
    // The page comes from the server whenever that answers, so a new build shows at once.
    workbox: {
      globPatterns: ['index.html', '*.{js,svg}', 'assets/*.{js,css,woff2}'],
      inlineWorkboxRuntime: true,
      skipWaiting: true,
      directoryIndex: null,
      navigateFallback: null,
      runtimeCaching: [
        {
          urlPattern: ({ url }) => url.origin + url.pathname === self.registration.scope,
          handler: 'NetworkOnly',
          options: { precacheFallback: { fallbackURL: 'index.html' } },
        },
      ],
    },
  }),
);
