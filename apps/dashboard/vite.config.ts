import { VitePWA } from 'vite-plugin-pwa';
import { siteConfig } from '../shared/site.ts';

export default siteConfig(
  'dashboard',
  VitePWA({
    injectRegister: 'script-defer',
    manifest: {
      name: 'Caraway dashboard',
      short_name: 'Caraway',
      description: 'Cross-filtered dashboards of your own data, in your browser and offline.',
      theme_color: '#ffffff',
      background_color: '#f7f7f3',
      icons: [
        { src: 'icon-192.png', sizes: '192x192', type: 'image/png' },
        { src: 'icon-512.png', sizes: '512x512', type: 'image/png' },
        { src: 'icon-512.png', sizes: '512x512', type: 'image/png', purpose: 'maskable' },
      ],
    },
    // The sample's files are left out: once loaded, the data is in the database.
    workbox: { globPatterns: ['**/*.{html,js,css,svg,woff2}'], clientsClaim: true, inlineWorkboxRuntime: true },
  }),
);
