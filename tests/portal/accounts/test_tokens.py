from portal.accounts.models import ApiToken
from portal.accounts.tokens import create_token, user_for_token


def test_a_token_names_its_user_and_is_stored_only_as_a_hash(researcher):
    text = create_token(researcher, "laptop")
    assert user_for_token(text) == researcher
    assert text[5:] not in str(list(ApiToken.objects.values()))
    assert ApiToken.objects.get().last_used is not None


def test_the_stored_hash_and_other_texts_are_no_tokens(researcher):
    text = create_token(researcher, "laptop")
    for wrong in (ApiToken.objects.get().digest, text[:-1], "", "\udcff"):
        assert user_for_token(wrong) is None


def test_a_deactivated_user_has_no_token(researcher):
    text = create_token(researcher, "laptop")
    researcher.is_active = False
    researcher.save()
    assert user_for_token(text) is None
