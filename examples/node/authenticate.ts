import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload } from "jose";

export interface Settings {
  /** Where this service reaches Latchkey. */
  url: string;
  issuer: string;
  audience: string;
  algorithm: string;
}

export interface Claims extends JWTPayload {
  sub: string;
  sid: string;
  org_id?: number;
  /** Present only if USER_CLAIM_SERIALIZER names roles. */
  roles?: string[];
}

const tokenFaults = [
  errors.JWSInvalid,
  errors.JWTInvalid,
  errors.JWTExpired,
  errors.JWTClaimValidationFailed,
  errors.JWSSignatureVerificationFailed,
  errors.JWKSNoMatchingKey,
  errors.JWKSMultipleMatchingKeys,
  errors.JOSEAlgNotAllowed,
  errors.JOSENotSupported,
];

/**
 * Returns a check of an Authorization header. It gives null for a bad token, and
 * throws when the keys cannot be fetched, which is no reason to log anyone out.
 */
export function authenticator({ url, issuer, audience, algorithm }: Settings) {
  const keys = createRemoteJWKSet(new URL(`${url}/.well-known/jwks.json`), { cacheMaxAge: 60_000, cooldownDuration: 1_000 });
  const expected = { issuer, audience, algorithms: [algorithm], typ: "at+jwt", requiredClaims: ["exp", "sub", "sid"] };

  return async (authorization = ""): Promise<Claims | null> => {
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (!token) return null;
    try {
      return (await jwtVerify<Claims>(token, keys, expected)).payload;
    } catch (error) {
      if (tokenFaults.some((fault) => error instanceof fault)) return null;
      throw error;
    }
  };
}
