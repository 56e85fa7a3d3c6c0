// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include <drm/drm_init_seq.h>

#define HEADER		"MIPI DBI\0\0\0\0\0\0\0\1"
#define HEADER_LEN	16

static unsigned int fuzz_runs = 20000;
module_param(fuzz_runs, uint, 0444);
static unsigned int fuzz_seed = 1;
module_param(fuzz_seed, uint, 0444);

struct bad_file {
	const char *bytes;
	size_t size;
	const char *cause;
};

#define BAD_FILE(text, why) { text, sizeof(text) - 1, why }

static const struct bad_file bad_files[] = {
	BAD_FILE("", "is cut short in its header"),
	BAD_FILE("MIPI DBI\0\0", "is cut short in its header"),
	BAD_FILE("command 0x11\r\ndelay 120\n", "is text, and must be compiled first"),
	BAD_FILE("\177ELF\2\1\1\0", "does not start with \"MIPI DBI\""),
	BAD_FILE("MIPI DBI\0\0\0\0\0\0\0\2\x11\0", "has an unknown format version"),
	BAD_FILE(HEADER, "is cut short before its first command"),
	BAD_FILE(HEADER "\x11", "is cut short in its last command"),
	BAD_FILE(HEADER "\x11\0\x2a\4\0\0\1", "is cut short in its last command"),
};

static void bad_file_name(const struct bad_file *file, char *name)
{
	snprintf(name, KUNIT_PARAM_DESC_SIZE, "%zu bytes: %s", file->size, file->cause);
}

KUNIT_ARRAY_PARAM(bad_file, bad_files, bad_file_name);

static void refuses_with_the_cause(struct kunit *test)
{
	const struct bad_file *file = test->param_value;
	const char *cause;

	KUNIT_ASSERT_TRUE(test, IS_ERR(drm_init_seq_parse(file->bytes, file->size, &cause)));
	KUNIT_EXPECT_STREQ(test, cause, file->cause);
}

static void reads_commands_and_delays(struct kunit *test)
{
	static const char file[] = HEADER "\x11\0\0\1\x78\0\0\x2a\2\3\4";
	const char *cause;
	struct drm_init_cmd *seq = drm_init_seq_parse(file, sizeof(file) - 1, &cause);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, seq);
	KUNIT_EXPECT_FALSE(test, drm_init_cmd_is_delay(&seq[0]));
	KUNIT_EXPECT_TRUE(test, drm_init_cmd_is_delay(&seq[1]));
	KUNIT_EXPECT_EQ(test, seq[1].bytes[1], 120);
	KUNIT_EXPECT_FALSE_MSG(test, drm_init_cmd_is_delay(&seq[2]), "a bare 00 is the DCS no-op");
	KUNIT_EXPECT_EQ(test, seq[3].len, 3);
	KUNIT_EXPECT_MEMEQ(test, seq[3].bytes, "\x2a\3\4", 3);
	KUNIT_EXPECT_EQ(test, seq[4].len, 0);
	kvfree(seq);
}

static const char *cause_of(const u8 *file, size_t size)
{
	const char *cause;
	struct drm_init_cmd *seq = drm_init_seq_parse(file, size, &cause);

	if (!IS_ERR(seq))
		kvfree(seq);

	return cause ?: "";
}

static void limits_are_exact(struct kunit *test)
{
	u8 *file = kunit_kzalloc(test, SZ_64K + 2, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, file);
	memcpy(file, HEADER, HEADER_LEN);
	KUNIT_EXPECT_STREQ(test, cause_of(file, SZ_64K), "");
	KUNIT_EXPECT_STREQ(test, cause_of(file, SZ_64K + 2), "is over 64 KiB");

	for (int i = 0; i < 41; i++)
		memcpy(file + HEADER_LEN + 3 * i, i < 40 ? "\0\1\xfa" : "\0\1\1", 3);
	KUNIT_EXPECT_STREQ(test, cause_of(file, HEADER_LEN + 3 * 40), "");
	KUNIT_EXPECT_STREQ(test, cause_of(file, HEADER_LEN + 3 * 41),
			   "asks for more than 10 s of delay");
}

/* Each file has an allocation of its own, so that KASAN sees a read past its end. */
static void fuzz(struct kunit *test)
{
	unsigned int accepted = 0;
	struct rnd_state random;

	prandom_seed_state(&random, fuzz_seed);
	for (unsigned int run = 0; run < fuzz_runs; run++) {
		size_t size = prandom_u32_state(&random) % 64, at = HEADER_LEN;
		u8 *file = kmalloc(size, GFP_KERNEL);
		struct drm_init_cmd *seq;
		const char *cause;

		KUNIT_ASSERT_NOT_NULL(test, file);
		for (size_t i = 0; i < size; i++) {
			u32 dice = prandom_u32_state(&random);

			file[i] = dice % 40 == 0 ? dice >> 8 :
				  i < HEADER_LEN ? HEADER[i] : dice >> 8 & 3;
		}

		seq = drm_init_seq_parse(file, size, &cause);
		KUNIT_ASSERT_EQ(test, IS_ERR(seq), !!cause);
		if (!cause) {
			for (const struct drm_init_cmd *cmd = seq; cmd->len; at += cmd++->len + 1) {
				KUNIT_ASSERT_EQ(test, cmd->bytes[0], file[at]);
				KUNIT_ASSERT_MEMEQ(test, cmd->bytes + 1, file + at + 2,
						   cmd->len - 1);
			}
			KUNIT_ASSERT_EQ(test, at, size);
			accepted++;
			kvfree(seq);
		}
		kfree(file);
	}

	KUNIT_EXPECT_GT(test, accepted, fuzz_runs / 50);
	KUNIT_EXPECT_LT(test, accepted, fuzz_runs / 2);
}

static struct kunit_case drm_init_seq_cases[] = {
	KUNIT_CASE(reads_commands_and_delays),
	KUNIT_CASE_PARAM(refuses_with_the_cause, bad_file_gen_params),
	KUNIT_CASE(limits_are_exact),
	KUNIT_CASE(fuzz),
	{ }
};

static struct kunit_suite drm_init_seq_suite = {
	.name = "drm_init_seq",
	.test_cases = drm_init_seq_cases,
};

kunit_test_suite(drm_init_seq_suite);

MODULE_DESCRIPTION("KUnit tests for init files");
MODULE_LICENSE("GPL");
