import { start } from '@caraway/app-shared/start.tsx';
import { App } from './app.tsx';
import { OfflineNote } from './offline-note.tsx';
import './style.css';

start(
  'dashboard',
  (db) => {
    // A refusal only means that the browser may evict the data when its disk is full.
    db.persist().catch(console.warn);
    return <App db={db} />;
  },
  <OfflineNote />,
);
