// Servers of the tests' own, on loopback.
import { once } from "node:events";
import http from "node:http";
import net from "node:net";

export const host = "127.0.0.1";

/** @returns {Promise<number>} */
export async function portOf(server) {
  await once(server.listen(0, host), "listening");
  return server.address().port;
}

/** Sends one request to a listener, and does not wait for the answer. */
export async function visit(listener) {
  const port = await portOf(http.createServer(listener));
  http.get({ host, port }).on("error", console.error);
}

/** The port of a server that says `greeting` to the first words of a client, and then resets the connection. */
export function resetting(greeting = "") {
  const answer = (socket) => {
    socket.on("error", console.error).once("data", () => socket.write(greeting, "latin1"));
    setTimeout(() => socket.resetAndDestroy(), 60);
  };
  return portOf(net.createServer(answer));
}

/** Connects, sends some text, and resets the connection. */
export function reset(port, text = "") {
  const socket = net.connect({ host, port }, () => setTimeout(() => socket.resetAndDestroy(), 50));
  socket.on("error", console.error).write(text, "latin1");
}
