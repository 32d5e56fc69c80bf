// Servers on loopback that let a client in, and then refuse what it asks for.
import { once } from "node:events";
import http from "node:http";
import net from "node:net";

function answerHttp({ url }, response) {
  const send = (status, type, body) => response.writeHead(status, { "content-type": type }).end(body);
  const sendJson = (status, body) => send(status, "application/json", JSON.stringify(body));
  if (url.startsWith("/silent")) return;
  if (url.startsWith("/text")) return send(200, "text/plain", "no JSON");
  if (url.startsWith("/graphql")) return sendJson(200, { errors: [{ message: "refused" }] });
  if (url.startsWith("/bucket")) return send(403, "application/xml", "<Error><Code>AccessDenied</Code></Error>");
  sendJson(400, { __type: "ResourceNotFoundException", message: "refused", error: { message: "refused" } });
}

function postgresMessage(type, body) {
  const message = Buffer.from(`${type}size${body}`);
  message.writeInt32BE(message.length - 1, 1);
  return message;
}

function answerPostgres(socket) {
  const ready = postgresMessage("Z", "I");
  const refusal = postgresMessage("E", 'SERROR\0C42P01\0Mrelation "users" does not exist\0\0');
  socket.once("data", () => {
    socket.write(Buffer.concat([postgresMessage("R", "\0\0\0\0"), ready]));
    socket.on("data", (data) => {
      if (data.toString("latin1", 0, 1) === "X") socket.end();
      // A plain query, or the Sync that ends a prepared one.
      else if (/^Q|S\0\0\0.$/.test(data.toString("latin1"))) socket.write(Buffer.concat([refusal, ready]));
    });
  });
}

function answerRedis(socket) {
  socket.on("data", (data) => {
    for (const [, command] of data.toString().matchAll(/\*\d+\r\n\$\d+\r\n(\S+)/g))
      socket.write(/^(?:hello|client|info|multi)$/i.test(command) ? "+OK\r\n" : "-ERR refused\r\n");
  });
}

async function portOf(server) {
  server.on("connection", (socket) => socket.on("error", () => socket.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** They end with the process. `dead` hangs up on whoever connects. */
export const ports = {
  http: await portOf(http.createServer(answerHttp)),
  postgres: await portOf(net.createServer(answerPostgres)),
  redis: await portOf(net.createServer(answerRedis)),
  dead: await portOf(net.createServer((socket) => socket.resetAndDestroy())),
};

export const host = "127.0.0.1";
export const url = `http://${host}:${ports.http}`;
export const deadUrl = `http://${host}:${ports.dead}`;
