// An edge node, run by Eclipse Tahu's sparkplug-client, with one engine as its device. The argument is the port of a
// broker on loopback. Each line of standard input is a new speed.
const client = require('sparkplug-client').newClient({
  serverUrl: `mqtt://127.0.0.1:${process.argv[2]}`, groupId: 'plant', edgeNode: 'gw', clientId: 'gw', version: 'spBv1.0', keepalive: 300,
  username: 'unused', password: 'unused',
});
const rpm = { alias: 1, type: 'Int32', value: 1 };

function beBorn() {
  client.publishNodeBirth({ timestamp: Date.now(), metrics: [{ name: 'Node Control/Rebirth', type: 'Boolean', value: false }] });
  client.publishDeviceBirth('e1', { timestamp: Date.now(), metrics: [{ name: 'rpm', ...rpm }, { name: 'load', alias: 2, type: 'Float', value: 2 }] });
}

client.on('birth', beBorn);
client.on('ncmd', command => command.metrics.some(metric => metric.name === 'Node Control/Rebirth' && metric.value) && beBorn());
require('readline').createInterface({ input: process.stdin }).on('line', line => {
  rpm.value = Number(line);
  client.publishDeviceData('e1', { timestamp: Date.now(), metrics: [rpm] });
}).on('close', () => process.exit());
