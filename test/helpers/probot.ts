import { Probot } from "probot";

/** A Probot in this process that talks to the stand-in. */
export function probotFor({ env: { APP_ID, PRIVATE_KEY, GHE_HOST } }) {
  return new Probot({ appId: APP_ID, privateKey: PRIVATE_KEY, baseUrl: `http://${GHE_HOST}/api/v3` }).ready();
}
