import '@caraway/app-shared/theme.css';
import './style.css';
import { start } from '@caraway/app-shared/start.tsx';
import { Notices } from './notices.tsx';
import { Workspace } from './workspace.tsx';

start('playground', (db) => (
  <Notices>
    <Workspace db={db} />
  </Notices>
));
