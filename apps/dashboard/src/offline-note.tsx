import { Icon } from '@caraway/app-shared/icon.tsx';
import { useEffect, useState } from 'react';

export function OfflineNote() {
  const [isCached, setCached] = useState(false);

  useEffect(() => {
    void navigator.serviceWorker?.ready.then(() => setCached(true));
  }, []);

  return (
    <span className="offline-note">
      Your data never leaves this browser
      {isCached && (
        <strong>
          <Icon name="check" /> Works offline
        </strong>
      )}
    </span>
  );
}
