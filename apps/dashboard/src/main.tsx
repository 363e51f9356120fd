import { start } from '@caraway/app-shared/start.tsx';
import { App } from './app.tsx';
import { OfflineNote } from './offline-note.tsx';
import './style.css';

start('dashboard', (db) => <App db={db} />, <OfflineNote />);
