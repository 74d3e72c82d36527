"""Operations on whole models, for any schema: diff, extract, merge and trees."""
