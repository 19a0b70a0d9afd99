// What it costs to update one `json` action when every one of its keys has a new value.
import fs from 'node:fs';
import path from 'node:path';
import { median, timeRun } from './measure.mjs';
import { XO } from './projects.mjs';

export function timeJsonUpdate(root, keys) {
  const publish = (version) => {
    const merge = Object.fromEntries(Array.from({ length: keys }, (_, key) => [`key${key}`, `${key}.${version}`]));
    const manifest = { name: 'settings', type: 'feature', actions: [{ type: 'json', target: 'settings.json', merge }] };
    fs.writeFileSync(path.join(root, 'gen/generator.json'), JSON.stringify(manifest, null, 2));
    return merge;
  };
  fs.mkdirSync(path.join(root, 'gen'), { recursive: true });
  fs.writeFileSync(path.join(root, 'package.json'), '{}');
  publish(0);
  timeRun([XO, 'add', './gen'], root);
  const times = Array.from({ length: 6 }, (_, round) => {
    const expected = JSON.stringify(publish(round + 1));
    const time = timeRun([XO, 'update'], root);
    const written = JSON.stringify(JSON.parse(fs.readFileSync(path.join(root, 'settings.json'), 'utf8')));
    if (written !== expected) throw new Error('The update did not change every key.');
    return time;
  });
  return median(times.slice(1));
}
