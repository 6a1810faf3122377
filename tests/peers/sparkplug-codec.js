// Answers each line of standard input with one of standard output, using Eclipse Tahu's Sparkplug B codec:
// a JSON payload is encoded to base 64, and base 64 is decoded to JSON.
const codec = require('sparkplug-payload').get('spBv1.0');
const withPlainIntegers = (key, value) => (value && typeof value.toNumber === 'function' ? value.toNumber() : value);

require('readline').createInterface({ input: process.stdin }).on('line', line => {
  console.log(line.startsWith('{')
    ? Buffer.from(codec.encodePayload(JSON.parse(line))).toString('base64')
    : JSON.stringify(codec.decodePayload(Buffer.from(line, 'base64')), withPlainIntegers));
});
