import { Icon } from '@caraway/app-shared/icon.tsx';
import { useSyncExternalStore } from 'react';

function onControllerChange(listener: () => void): () => void {
  navigator.serviceWorker?.addEventListener('controllerchange', listener);
  return () => navigator.serviceWorker?.removeEventListener('controllerchange', listener);
}

/** Ours takes control once it has cached the app. Until then the playground's may have it, from the folder above. */
const hasOwnController = () => navigator.serviceWorker?.controller?.scriptURL === new URL('sw.js', location.href).href;

export function OfflineNote() {
  const isCached = useSyncExternalStore(onControllerChange, hasOwnController);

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
