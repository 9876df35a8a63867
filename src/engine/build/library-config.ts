// The `library` section of a repository's config. Each key replaces what would be found by itself.
import { z } from "zod";
import { repositoryPathSchema } from "../../platform/git/paths.js";
import { packageIdSchema } from "../../platform/nuget/feed.js";

const idSchema = z
  .string()
  .refine((id) => packageIdSchema.safeParse(id).success, "expected a package id such as Acme.Text");

/** `--package`: a library, and then its companions. */
export const packageOptionSchema = z.array(idSchema).min(1).max(10).optional();

export const libraryConfigSchema = z
  .strictObject({
    packages: z.array(idSchema).max(200).optional(),
    companions: z.array(idSchema).max(9).optional(),
    usings: z
      .array(
        z
          .string()
          .max(200)
          .regex(/^(static )?[\p{L}_][\p{L}\d_]*(\.[\p{L}_][\p{L}\d_]*)*$/u, "expected a namespace such as Acme.Text"),
      )
      .max(30)
      .optional(),
    project: repositoryPathSchema.optional(),
  })
  .prefault({});

export type LibraryConfig = z.infer<typeof libraryConfigSchema>;
