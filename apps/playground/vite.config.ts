import { siteConfig } from '../shared/site.ts';

export default siteConfig('');
