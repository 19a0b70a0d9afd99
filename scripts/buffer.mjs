// Node's global Buffer is a getter, and a large run would call it many times for each file.
export { Buffer } from 'node:buffer';
