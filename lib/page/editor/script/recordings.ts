// Recordings that were opened in the page, kept in the browser so that a reload finds them again.

const [DATABASE, STORE] = ['intonate-edit', 'recordings'];
const MOST_KEPT = 8;

export interface Recording {
  id: string;
  name: string;
  bytes: Blob;
}

const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function openStore(): Promise<IDBObjectStore> {
  const request = indexedDB.open(DATABASE);
  request.onupgradeneeded = () =>
    request.result.createObjectStore(STORE, { keyPath: 'id' }).createIndex('time', 'time');
  return (await resultOf(request)).transaction(STORE, 'readwrite').objectStore(STORE);
}

/** Says whether it could. The oldest make room. */
export async function keepRecording(recording: Recording): Promise<boolean> {
  try {
    const store = await openStore();
    store.put({ ...recording, time: Date.now() });
    for (const id of (await resultOf(store.index('time').getAllKeys())).slice(0, -MOST_KEPT)) store.delete(id);
    return await new Promise((resolve) => {
      store.transaction.oncomplete = store.transaction.onabort = ({ type }) => resolve(type === 'complete');
    });
  } catch {
    return false;
  }
}

export const findRecording = (id: string): Promise<Recording | undefined> =>
  openStore()
    .then((store) => resultOf(store.get(id)))
    .catch(() => undefined);
