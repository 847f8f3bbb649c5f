import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { alloc, callback, t } from 'ferrule';
import * as curl from './curl.js';

const content = Buffer.from(Array.from({ length: 100_000 }, (_, i) => i % 251));
writeFileSync('fetched.bin', content);

const pieces: Buffer[] = [];
using write = callback(curl.types.curl_write_callback, (data, size, count) => {
  pieces.push(Buffer.from(data.cast(t.uint8).view(size * count)));
  return size * count;
});

assert.equal(curl.curl_global_init(curl.CURL_GLOBAL_DEFAULT), curl.CURLE_OK);
const easy = curl.curl_easy_init();
curl.curl_easy_setopt(easy, curl.CURLOPT_URL, pathToFileURL('fetched.bin').href);
curl.curl_easy_setopt(easy, 'CURLOPT_WRITEFUNCTION', write);
assert.equal(curl.curl_easy_perform(easy), curl.CURLE_OK);
assert.deepEqual(Buffer.concat(pieces), content);

using size = alloc(curl.types.curl_off_t);
curl.curl_easy_getinfo(easy, curl.CURLINFO_SIZE_DOWNLOAD_T, size);
assert.equal(size.value, 100_000n);
curl.curl_easy_cleanup(easy);
assert.equal(curl.curl_version_info(curl.CURLVERSION_NOW)?.value.version, curl.LIBCURL_VERSION);
console.log('done');
